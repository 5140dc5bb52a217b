function Invoke-Lint {
    $solution = Join-Path $RepositoryRoot 'TrustTools.sln'
    # An up-to-date project is not compiled, and so not analyzed. Debug leaves the Release outputs of other tasks intact.
    Invoke-DotnetQuietly 'build', $solution, '-c', 'Debug', '--no-incremental', '-p:Lint=true'
    Invoke-Dotnet 'format', $solution, '--verify-no-changes', '--no-restore'
    'Lint found nothing.'
}
