//! Reads and decodes files, within what the host has granted.
