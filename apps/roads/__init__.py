"""Water, roads, street search and the map. A load gets its answer with or without them."""
