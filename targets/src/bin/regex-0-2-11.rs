rexamine_targets::driver!(regex_0_2);
