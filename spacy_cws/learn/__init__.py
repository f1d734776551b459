"""Training. Start at segmenting/training.py or tagging/training.py. trainers/ has a file for each trainer."""
