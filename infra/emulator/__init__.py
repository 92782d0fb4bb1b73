"""Runs the AWS stack on this machine."""
