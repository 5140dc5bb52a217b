using System.Diagnostics;

namespace TrustTools.IO;

/// <summary>
/// Keeps two writers of one folder apart, across processes. The system releases it if its holder dies.
/// </summary>
internal static class FolderLock
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(5);

    public static IDisposable Take(string folder)
    {
        AtomicFile.CreateFolder(folder);
        return TakeFile(Path.Combine(folder, ".lock"), folder);
    }

    /// <param name="guarded">The file or folder that the lock stands for.</param>
    public static IDisposable TakeFile(string lockFile, string guarded)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (Exception error)
                when (error is UnauthorizedAccessException or DirectoryNotFoundException or PathTooLongException
                    || (error is IOException && waited.Elapsed > Patience)
                )
            {
                throw new TrustException(
                    "FileUnwritable",
                    FailureKind.Unavailable,
                    $"Cannot lock '{guarded}' for writing: {error.Message}"
                );
            }
            catch (IOException)
            {
                // Another writer has it.
                Thread.Sleep(RetryInterval);
            }
        }
    }
}
