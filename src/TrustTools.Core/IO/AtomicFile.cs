using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace TrustTools.IO;

/// <summary>Writes a file so that a reader, or a crash, sees the old content or the new and never a part.</summary>
internal static class AtomicFile
{
    private const int BufferSize = 4096;

    public static void Write(string path, ReadOnlySpan<byte> content, bool overwrite, bool ownerOnly = false)
    {
        var temporary = Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Guid.NewGuid():N}.tmp");
        try
        {
            using (var stream = Create(temporary, ownerOnly))
            {
                stream.Write(content);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite);
        }
        catch (IOException) when (!overwrite && File.Exists(path))
        {
            throw new TrustException(
                "FileExists",
                FailureKind.AlreadyExists,
                $"The file '{path}' already exists; use -Force to replace it."
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error switch
            {
                DirectoryNotFoundException => "its folder does not exist.",
                _ when Directory.Exists(path) => "it is a folder.",
                _ => error.Message.Replace(temporary, path),
            };
            throw new TrustException(
                "FileUnwritable",
                FailureKind.Unavailable,
                $"Cannot write '{path}': {cause}",
                error
            );
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    /// <summary>Whether this is the temporary file of a write that was killed.</summary>
    public static bool IsLeftover(string path) =>
        Path.GetFileName(path).Split('.') is ["", var name, "tmp"] && Guid.TryParseExact(name, "N", out _);

    public static void CreateFolder(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new TrustException(
                "FileUnwritable",
                FailureKind.Unavailable,
                $"Cannot create the folder '{folder}': {error.Message}",
                error
            );
        }
    }

    // Permissions are set at creation, so that there is no moment when others can open a secret.
    private static FileStream Create(string path, bool ownerOnly)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (ownerOnly)
        {
            if (OperatingSystem.IsWindows())
            {
                return CreateForCurrentWindowsUser(path);
            }

            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(path, options);
    }

    [SupportedOSPlatform("windows")]
    private static FileStream CreateForCurrentWindowsUser(string path)
    {
        using var identity = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(
            new FileSystemAccessRule(identity.User!, FileSystemRights.FullControl, AccessControlType.Allow)
        );
        return new FileInfo(path).Create(
            FileMode.CreateNew,
            FileSystemRights.FullControl,
            FileShare.None,
            BufferSize,
            FileOptions.None,
            security
        );
    }
}
