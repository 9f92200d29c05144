"""Who may come in, what they may do, and what they did. It imports none of the other apps."""
