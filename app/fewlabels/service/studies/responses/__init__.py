"""The responses of a study: each as a study of its own, their share in a row, and adding one."""
