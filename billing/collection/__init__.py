"""Fetching call files and bank files by SFTP, and noticing when an office has sent none."""
