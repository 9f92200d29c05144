"""Read tank gauges that speak the protocol of Veeder-Root's TLS consoles."""
