using System.Runtime.InteropServices;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli;

/// <summary>Connects the tool to the process: its streams and its signals.</summary>
internal static class Program
{
    // Work that cannot notice a cancellation, such as a read from a silent pipe, gets this long before the process ends.
    private const int GraceMilliseconds = 2000;

    private static int Main(string[] args)
    {
        JitWarmUp.Start(args);
        var cancellation = new CancellationTokenSource();
        void Stop(PosixSignalContext context)
        {
            context.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
            Task.Delay(GraceMilliseconds).ContinueWith(_ => Environment.Exit(ExitCode.Interrupted), TaskScheduler.Default);
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        return Tool.Run(args, Terminal.OfProcess(), cancellation.Token);
    }
}
