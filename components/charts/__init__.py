"""What each figure shows: from the state and finished work to a picture."""
