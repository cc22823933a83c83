//! The engines that are looked for on the machine, and their drivers.

mod doors;
mod perl_family;
mod posix;

use rexamine_oracle::Dialect;

pub(super) use doors::DOORS;

/// How to find, build and run a driver.
pub(super) struct Installed {
    pub name: &'static str,
    pub dialect: Dialect,
    /// How to install the engine.
    pub hint: &'static str,
    /// A shell command that succeeds if the engine is there. The driver is built again whenever
    /// its output changes.
    pub probe: &'static str,
    /// The names and texts of the driver's files.
    pub sources: &'static [(&'static str, &'static str)],
    /// A shell command that builds the driver in the folder of its files.
    pub build: &'static str,
    /// The program and its arguments. A leading `@` in one stands for that folder.
    pub run: &'static [&'static str],
    /// The environment variables that would change the engine's answers, or how its driver is built
    /// or talks to us. They are removed for all three commands. A final `*` stands for any ending.
    /// Variables that say where the engine is, such as `JAVA_HOME` or `PERL5LIB`, are not listed.
    pub unset: &'static [&'static str],
}

impl Installed {
    pub fn must_not_see(&self, variable: &str) -> bool {
        self.unset.iter().any(|name| match name.strip_suffix('*') {
            Some(prefix) => variable.starts_with(prefix),
            None => variable == *name,
        })
    }
}

const PROTOCOL_H: (&str, &str) = ("protocol.h", include_str!("../../../drivers/protocol.h"));

const fn pcre2(name: &'static str, run: &'static [&'static str]) -> Installed {
    Installed {
        name,
        dialect: Dialect::PCRE2,
        hint: "install a C compiler and PCRE2's headers (Debian: libpcre2-dev)",
        probe: "cc --version && pcre2-config --version",
        sources: &[PROTOCOL_H, ("pcre2.c", include_str!("../../../drivers/pcre2.c"))],
        build: "cc -O2 -o driver pcre2.c $(pcre2-config --cflags --libs8)",
        run,
        unset: &[],
    }
}

const fn node(name: &'static str, run: &'static [&'static str]) -> Installed {
    Installed {
        name,
        dialect: Dialect::JAVASCRIPT,
        hint: "install Node.js 16 or later (Debian: nodejs)",
        probe: "node --version",
        sources: &[("driver.cjs", include_str!("../../../drivers/driver.js"))],
        build: "",
        run,
        unset: &[
            "NODE_OPTIONS",
            "NODE_DEBUG*",
            "NODE_CHANNEL_*",
            "NODE_UNIQUE_ID",
            "NODE_V8_COVERAGE",
        ],
    }
}

const fn go(name: &'static str, run: &'static [&'static str]) -> Installed {
    Installed {
        name,
        dialect: Dialect::GO,
        hint: "install Go (Debian: golang-go)",
        // `GOENV=off` hides the settings that `go env -w` has stored.
        probe: "GOENV=off go version",
        sources: &[("driver.go", include_str!("../../../drivers/driver.go"))],
        build: r#"GOCACHE="$PWD/cache" GOENV=off go build -o driver driver.go && rm -r cache"#,
        run,
        unset: &[
            "GOOS",
            "GOARCH",
            "GOAMD64",
            "GOARM*",
            "GO386",
            "GOFLAGS",
            "GOEXPERIMENT",
            "GO111MODULE",
            "GOWORK",
            "GODEBUG",
            "GOGC",
            "GOMEMLIMIT",
            "GOTRACEBACK",
        ],
    }
}

const fn re2(name: &'static str, run: &'static [&'static str]) -> Installed {
    Installed {
        name,
        dialect: Dialect::RE2,
        hint: "install a C++ compiler, pkg-config and RE2's headers (Debian: libre2-dev)",
        probe: "c++ --version && pkg-config --modversion re2",
        sources: &[PROTOCOL_H, ("re2.cpp", include_str!("../../../drivers/re2.cpp"))],
        // Older releases tell pkg-config that they are 0.0.0; the library's file name knows better.
        // `-std` comes last, to override the older standard that pkg-config may name.
        build: r#"version=$(readlink -f "$(c++ -print-file-name=libre2.so)" | sed -n 's/.*\.so\.//p')
            c++ -O2 -o driver re2.cpp -DRE2_VERSION="\"${version:-$(pkg-config --modversion re2)}\"" \
                $(pkg-config --cflags --libs re2) -std=c++17"#,
        run,
        unset: &[],
    }
}

static ENGINES: &[Installed] = &[
    Installed {
        name: "java",
        dialect: Dialect::JAVA,
        hint: "install a JDK (Debian: default-jdk-headless)",
        probe: "command -v javac && java -version 2>&1",
        sources: &[("Driver.java", include_str!("../../../drivers/Driver.java"))],
        // With javac's default way of joining strings, the JVM generates code at every start.
        build: "javac -nowarn -XDstringConcat=inline Driver.java",
        run: &[
            "java",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "-Xmx512m",
            "-Xss16m",
            "-cp",
            "@",
            "Driver",
        ],
        unset: &[
            "JAVA_TOOL_OPTIONS",
            "JDK_JAVA_OPTIONS",
            "JDK_JAVAC_OPTIONS",
            "_JAVA_*",
            "CLASSPATH",
        ],
    },
    node("node", &["node", "@/driver.cjs"]),
    Installed {
        name: "bun",
        dialect: Dialect::JAVASCRIPT,
        hint: "install Bun (npm: bun)",
        probe: "bun --version",
        sources: &[("driver.cjs", include_str!("../../../drivers/driver.js"))],
        build: "",
        run: &["bun", "@/driver.cjs"],
        unset: &["BUN_OPTIONS", "BUN_JSC_*", "BUN_INSPECT*", "NODE_CHANNEL_*", "NODE_UNIQUE_ID"],
    },
    Installed {
        name: "python",
        dialect: Dialect::PYTHON,
        hint: "install Python 3.9 or later (Debian: python3)",
        probe: "python3 --version",
        sources: &[("driver.py", include_str!("../../../drivers/driver.py"))],
        build: "",
        run: &["python3", "-I", "@/driver.py"],
        // `-I` makes Python ignore its own variables.
        unset: &[],
    },
    go("go", &["@/driver"]),
    pcre2("pcre2", &["@/driver"]),
    pcre2("pcre2-jit", &["@/driver", "jit"]),
    re2("re2", &["@/driver"]),
];

pub(super) fn all() -> impl Iterator<Item = &'static Installed> {
    ENGINES.iter().chain(perl_family::ENGINES).chain(posix::ENGINES)
}
