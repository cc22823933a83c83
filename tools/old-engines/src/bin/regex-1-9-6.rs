rexamine_old_engines::driver!(regex_1_9);
