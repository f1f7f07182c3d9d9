"""What a study can be asked. Each kind of question is one file in `kinds/`."""
