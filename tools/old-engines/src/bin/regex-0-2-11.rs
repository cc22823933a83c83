rexamine_old_engines::driver!(regex_0_2);
