"""What every package may use: errors, number formatting, format versions and PDF typesetting. No Django."""
