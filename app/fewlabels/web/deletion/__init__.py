"""The dialog that deletes a study or a dataset."""
