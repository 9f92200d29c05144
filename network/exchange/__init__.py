"""The network and its history, in and out of spreadsheets."""
