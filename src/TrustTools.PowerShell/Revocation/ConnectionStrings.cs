using System.Text.RegularExpressions;

namespace TrustTools.PowerShell;

/// <summary>
/// Tells a database's address from a path, so that it never becomes the name of a file that nobody checks.
/// </summary>
internal static partial class ConnectionStrings
{
    public static bool Resembles(string text) => Pattern().IsMatch(text);

    [GeneratedRegex(
        """
            ://                                                     # any URL
            | password\s*= | [;\s]pwd\s*=
            | ^[\s"']* (
                postgres.*@
                | (postgres|postgresql|pgsql|jdbc|odbc|sqlite3?|file):
                | :memory:
                | [^/\\:]{2,}:[^/\\]*@                              # user:password@host
                | [a-z][a-z_\ ]*=.*[;\s][a-z][a-z_\ ]*=             # two settings, as in ADO.NET, ODBC and libpq
                | (host|hostaddr|server|address|port|database|db|dbname|data\ ?source|filename|initial\ catalog
                    |user|user\ ?id|user\ ?name|uid|pwd|service|dsn|driver|provider|uri)\s*=
            )
            """,
        RegexOptions.IgnoreCase
            | RegexOptions.IgnorePatternWhitespace
            | RegexOptions.Singleline
            | RegexOptions.CultureInvariant
            | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();
}
