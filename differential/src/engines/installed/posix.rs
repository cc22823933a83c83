//! The POSIX engines.

use rexamine_oracle::Dialect;

use super::{Installed, PROTOCOL_H};

const REGEXEC: &[(&str, &str)] =
    &[PROTOCOL_H, ("posix.c", include_str!("../../../drivers/posix.c"))];

pub(super) static ENGINES: &[Installed] = &[
    Installed {
        name: "glibc",
        dialect: Dialect::POSIX,
        hint: "install a C compiler, on a system with the GNU C library (Debian: gcc)",
        probe: "cc --version && getconf GNU_LIBC_VERSION",
        sources: REGEXEC,
        build: "cc -O2 -o driver posix.c",
        run: &["@/driver"],
        unset: &[],
    },
    Installed {
        name: "libc",
        dialect: Dialect::POSIX,
        hint: "install a C compiler (Debian: gcc)",
        probe: "cc --version && { getconf GNU_LIBC_VERSION || uname -r; }",
        sources: REGEXEC,
        build: "cc -O2 -DANY_LIBC -o driver posix.c",
        run: &["@/driver"],
        unset: &[],
    },
    Installed {
        name: "tre",
        dialect: Dialect::POSIX,
        hint: "install a C compiler and TRE's headers (Debian: libtre-dev)",
        probe: "cc --version && echo '#include <tre/tre.h>' | cc -E -dM -x c - | grep TRE_VERSION",
        sources: REGEXEC,
        build: "cc -O2 -DUSE_TRE -o driver posix.c -ltre",
        run: &["@/driver"],
        unset: &[],
    },
    Installed {
        name: "boost",
        dialect: Dialect::POSIX_BOOST,
        hint: "install a C++ compiler and Boost.Regex (Debian: libboost-regex-dev)",
        probe: "c++ --version && echo '#include <boost/regex/config.hpp>\n#include <boost/version.hpp>' \
                | c++ -E -dM -x c++ - | grep BOOST_LIB_VERSION",
        sources: &[PROTOCOL_H, ("boost.cpp", include_str!("../../../drivers/boost.cpp"))],
        build: "c++ -std=c++17 -O1 -o driver boost.cpp -lboost_regex",
        run: &["@/driver"],
        unset: &[],
    },
];
