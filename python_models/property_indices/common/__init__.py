"""What every layer uses: errors, text, periods, the known columns and the project's place."""
