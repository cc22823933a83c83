//! Perl, Ruby, and the two implementations of .NET.

use rexamine_oracle::Dialect;

use super::Installed;

const DRIVER_CS: (&str, &str) = ("Driver.cs", include_str!("../../../drivers/Driver.cs"));

/// The newest runtime that is installed. It has its own tables for case, and so needs no ICU.
const RUNTIME_CONFIG: &str = r#"{"runtimeOptions": {
    "framework": {"name": "Microsoft.NETCore.App", "version": "8.0.0"},
    "rollForward": "LatestMajor",
    "configProperties": {
        "System.Globalization.Invariant": true,
        "System.Globalization.PredefinedCulturesOnly": false
    }
}}"#;

pub(super) const fn dotnet(name: &'static str, run: &'static [&'static str]) -> Installed {
    Installed {
        name,
        dialect: Dialect::DOTNET,
        hint: "install the .NET runtime 8 or later, and Mono's C# compiler (Debian: mono-mcs)",
        probe: "command -v mcs && dotnet --list-runtimes | grep Microsoft.NETCore.App",
        sources: &[DRIVER_CS, ("Driver.runtimeconfig.json", RUNTIME_CONFIG)],
        // The runtime alone has no compiler, and runs what Mono's has built.
        build: "mcs -optimize+ -out:Driver.exe Driver.cs",
        run,
        unset: &["DOTNET_STARTUP_HOOKS", "DOTNET_SYSTEM_*", "DOTNET_ROLL_*", "COREHOST_TRACE*"],
    }
}

pub(super) static ENGINES: &[Installed] = &[
    Installed {
        name: "perl",
        dialect: Dialect::PERL,
        hint: "install Perl 5.14 or later with its standard modules (Debian: perl)",
        probe: "perl -MJSON::PP -e 'print $^V'",
        sources: &[("driver.pl", include_str!("../../../drivers/driver.pl"))],
        build: "",
        run: &["perl", "@/driver.pl"],
        unset: &["PERL_*", "PERL5OPT", "PERL5DB", "PERLIO*"],
    },
    Installed {
        name: "ruby",
        dialect: Dialect::RUBY,
        hint: "install Ruby (Debian: ruby)",
        probe: "ruby --version",
        sources: &[("driver.rb", include_str!("../../../drivers/driver.rb"))],
        build: "",
        run: &["ruby", "@/driver.rb"],
        unset: &["RUBYOPT", "RUBYGEMS_GEMDEPS", "RUBY_GC_*", "RUBY_THREAD_*"],
    },
    Installed {
        name: "mono",
        dialect: Dialect::DOTNET,
        hint: "install Mono and its C# compiler (Debian: mono-mcs libmono-system4.0-cil)",
        probe: "command -v mcs && mono --version",
        sources: &[DRIVER_CS],
        build: "mcs -optimize+ -out:Driver.exe Driver.cs",
        run: &["mono", "@/Driver.exe"],
        unset: &[
            "MONO_OPTIONS",
            "MONO_ENV_OPTIONS",
            "MONO_DEBUG",
            "MONO_GC_*",
            "MONO_LOG_*",
            "MONO_VERBOSE_METHOD",
        ],
    },
    dotnet("dotnet", &["dotnet", "@/Driver.exe"]),
];
