"""Stage 3: a table's columns are paired, each current with its voltage."""
