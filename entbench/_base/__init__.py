"""What every other part uses: errors, numbers, words and progress."""
