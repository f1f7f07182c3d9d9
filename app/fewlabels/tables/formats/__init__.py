"""From a file of each format to blocks of cells."""
