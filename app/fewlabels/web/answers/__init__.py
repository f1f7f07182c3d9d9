"""The panels of the study page that draw on its fit."""
