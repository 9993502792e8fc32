"""The optimum of a small plant, with its proof."""
