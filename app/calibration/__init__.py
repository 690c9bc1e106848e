"""What the pages and commands for fits, uncertainty and sensitivity share."""
