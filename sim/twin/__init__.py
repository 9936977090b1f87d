"""The virtual machine: physics and emulated devices, sharing no logic with the controller."""
