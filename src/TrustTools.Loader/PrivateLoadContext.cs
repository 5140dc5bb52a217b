using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace TrustTools.Loader;

/// <summary>Holds the engines and their dependencies apart from whatever other modules load.</summary>
internal sealed class PrivateLoadContext(string folder) : AssemblyLoadContext("TrustTools")
{
    /// <summary>
    /// Hands out our own assemblies only, so that no other module ever receives our copy of a dependency.
    /// </summary>
    public Assembly? LoadEngine(AssemblyName name) =>
        name.Name?.StartsWith("TrustTools.", StringComparison.Ordinal) == true ? Load(name) : null;

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        // A copy compiled ahead of time serves one platform and one version of .NET.
        var precompiled = Path.Combine(
            folder,
            "runtimes",
            PortableRuntimeId(),
            $"net{Environment.Version.Major}.0",
            assemblyName.Name + ".dll"
        );
        var path = File.Exists(precompiled) ? precompiled : Path.Combine(folder, assemblyName.Name + ".dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    protected override nint LoadUnmanagedDll(string unmanagedDllName)
    {
        var extension = PortableSystem() switch
        {
            "win" => ".dll",
            "osx" => ".dylib",
            _ => ".so",
        };
        foreach (var prefix in (string[])["", "lib"])
        {
            var path = Path.Combine(
                folder,
                "runtimes",
                PortableRuntimeId(),
                "native",
                prefix + unmanagedDllName + extension
            );
            if (File.Exists(path))
            {
                return LoadUnmanagedDllFromPath(path);
            }
        }

        return 0;
    }

    // Distributions that build .NET themselves report ids such as "rhel.9-x64", which no package has a folder for.
    private static string PortableRuntimeId() =>
        $"{PortableSystem()}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";

    private static string PortableSystem()
    {
        if (OperatingSystem.IsWindows())
        {
            return "win";
        }

        if (OperatingSystem.IsMacOS())
        {
            return "osx";
        }

        var reported = RuntimeInformation.RuntimeIdentifier;
        var isMusl = reported.Contains("musl") || reported.Contains("alpine");
        return isMusl ? "linux-musl" : "linux";
    }
}
