"""The JSON documents that go into and come out of the engine."""
