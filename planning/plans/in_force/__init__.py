"""Whether the plan in force still holds, with the network and the levels as they are now."""
