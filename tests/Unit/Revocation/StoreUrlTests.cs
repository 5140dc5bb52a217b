using System.Net;
using TrustTools.Revocation.Stores;

namespace TrustTools.Tests.RevocationLists;

public class StoreUrlTests
{
    [Theory]
    [InlineData("postgresql://ann:p%00@db.invalid/trust", null)]
    [InlineData("postgresql://db.invalid/tr\0ust", null)]
    [InlineData("postgresql://db.invalid/trust?sslrootcert=%00", null)]
    [InlineData("postgresql://db.invalid/trust", "p\0w")]
    public void ANulIsRefused(string url, string password) =>
        Assert.Contains(
            "NUL",
            Assert
                .Throws<TrustException>(() =>
                    new PostgreSqlDatabase(url, password is null ? null : new NetworkCredential("ann", password))
                )
                .Message
        );
}
