"""A dataset, and the upload that makes one."""
