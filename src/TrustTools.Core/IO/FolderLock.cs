using System.Diagnostics;

namespace TrustTools.IO;

/// <summary>Keeps two writers of one folder apart, across processes. The system releases it if its holder dies.</summary>
internal static class FolderLock
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static IDisposable Take(string folder)
    {
        AtomicFile.CreateFolder(folder);
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(50))
        {
            try
            {
                return new FileStream(Path.Combine(folder, ".lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (Exception error) when (error is UnauthorizedAccessException || (error is IOException && waited.Elapsed > Patience))
            {
                throw new TrustException("FileUnwritable", FailureKind.Unavailable, $"Cannot lock '{folder}' for writing: {error.Message}");
            }
            catch (IOException)
            {
                // Another writer has it.
            }
        }
    }
}
