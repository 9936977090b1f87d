"""Everything between the scan and the wires: links, devices, the loop, the supervisor port."""
