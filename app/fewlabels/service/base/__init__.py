"""What every part of the service stands on: settings, errors, callers and receipts."""
