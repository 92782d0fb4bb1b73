"""The parts of the AWS stack besides its template, and their emulation."""
