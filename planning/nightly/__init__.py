"""The nightly replan. A night's row says what has been done; the schedule only rings the bell."""
