"""Taking data in: files become a reading, answers turn it into a plan, and a plan is stored."""
