"""What `ErrorMap` and `RegimeMap` show. Regions are polygons, so their edges are smooth at any size."""
