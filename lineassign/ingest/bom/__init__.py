"""Bills of materials and pick-and-place files, from whichever CAD tool."""
