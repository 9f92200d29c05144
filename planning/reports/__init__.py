"""A stored plan in other forms: as a map, as spreadsheets, and beside another plan."""
