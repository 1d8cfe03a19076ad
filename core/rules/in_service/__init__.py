"""In-service conformity of tailpipe emissions."""
