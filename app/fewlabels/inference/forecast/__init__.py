"""What more measurements would buy."""
