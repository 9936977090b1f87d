"""The text HMI: a Textual client of the supervisor port."""
