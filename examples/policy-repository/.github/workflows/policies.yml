name: Policies
on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Check the policies
        shell: pwsh
        run: |
          Install-Module Pester -MinimumVersion 5.5 -Force
          $env:PSModulePath = "$PWD/modules:$env:PSModulePath"
          ./Test.ps1
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: reports
          path: reports
