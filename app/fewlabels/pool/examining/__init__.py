"""What is amiss in a pool before anything is measured: suspect values and dependent terms."""
