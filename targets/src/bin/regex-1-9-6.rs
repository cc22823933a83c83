rexamine_targets::driver!(regex_1_9);
