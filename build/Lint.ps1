function Invoke-Lint {
    $solution = Join-Path $RepositoryRoot 'TrustTools.sln'
    # An up-to-date project is not compiled, and so not analyzed. Debug leaves the Release outputs of other tasks intact.
    Invoke-DotnetQuietly 'build', $solution, '-c', 'Debug', '--no-incremental', '-p:Lint=true'
    # Layout belongs to CSharpier, so dotnet format checks everything but white space.
    Invoke-Dotnet 'format', 'style', $solution, '--verify-no-changes', '--no-restore'
    Invoke-Dotnet 'format', 'analyzers', $solution, '--verify-no-changes', '--no-restore'
    Invoke-Dotnet 'csharpier', 'check', $RepositoryRoot
    'Lint found nothing.'
}
