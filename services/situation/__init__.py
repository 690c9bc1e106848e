"""The weekly situation: are we in an outbreak, where, and what comes next?"""
