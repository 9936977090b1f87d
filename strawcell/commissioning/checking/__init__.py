"""What `check` finds out about each device. Only `watchdog` writes to one."""
