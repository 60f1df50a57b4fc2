"""The parts of the demo. Each module here may define any of these, and they are called in name order:

`begin(demo)`, once the business is set up and before any call or bill;
`month(demo, day)`, after that month's calls are in and before its bill run on `day`;
`end(demo)`, after the last run, which leaves its bills as drafts.
"""
