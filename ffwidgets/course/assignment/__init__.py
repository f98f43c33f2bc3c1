"""Mystery cells for a class: reading the roster, handing the cells out, and marking the answers."""
