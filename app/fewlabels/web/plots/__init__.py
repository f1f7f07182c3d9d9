"""Where each mark of a plot goes, and the templates that draw them as SVG."""
