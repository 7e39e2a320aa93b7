"""A model as a classic fault tree, written as Open-PSA, DOT, SVG or text."""
