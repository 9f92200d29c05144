"""The method of Wernekinck (2015), after Vidović, Popović and Ratković (2014)."""
