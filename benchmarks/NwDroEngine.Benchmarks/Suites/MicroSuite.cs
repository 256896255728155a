using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.CsProj;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using NwDroEngine.Benchmarks.Micro;
using Perfolizer.Horology;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>The BenchmarkDotNet classes: kernel speed, allocation inside the iteration, and the portfolio beside HiGHS.</summary>
internal static class MicroSuite
{
    [Suite("micro")]
    public static void Run()
    {
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance);
        Job single = job.WithStrategy(RunStrategy.Monitoring).WithWarmupCount(1).WithIterationCount(5);
        Print<KernelBenchmarks>(
            job.WithWarmupCount(2).WithIterationCount(5).WithIterationTime(TimeInterval.FromMilliseconds(100)), new GigaflopsColumn());

        // The diagnoser counts every thread. So allocation is measured in a process of its own, with no background compiler, and
        // no forced collection to set the array pool's finalizer going.
        Job alone = single.WithToolchain(CsProjCoreToolchain.NetCoreApp10_0).WithGcForce(false);
        Print<IterationBenchmarks>(alone.WithEnvironmentVariable("DOTNET_TieredCompilation", "0"));
        Print<PortfolioBenchmarks>(single.WithIterationCount(3));
    }

    private static void Print<T>(Job job, params IColumn[] columns)
    {
        ManualConfig config =
            ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance)
            .AddColumnProvider(DefaultColumnProviders.Instance).AddColumn(columns).WithOptions(ConfigOptions.DisableLogFile);
        Summary summary = BenchmarkRunner.Run<T>(config);
        MarkdownExporter.Console.ExportToLog(summary, ConsoleLogger.Default);
    }

    private sealed class GigaflopsColumn : IColumn
    {
        public string Id => ColumnName;

        public string ColumnName => "GFLOP/s";

        public string Legend => "Billions of floating-point operations per second";

        public bool AlwaysShow => true;

        public bool IsNumeric => true;

        public ColumnCategory Category => ColumnCategory.Metric;

        public int PriorityInCategory => 0;

        public UnitType UnitType => UnitType.Dimensionless;

        public string GetValue(Summary summary, BenchmarkCase benchmarkCase)
        {
            double operations = KernelBenchmarks.Operations(benchmarkCase.Descriptor.WorkloadMethod.Name);
            return $"{operations / summary[benchmarkCase]?.ResultStatistics?.Mean:F1}";
        }

        public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) => GetValue(summary, benchmarkCase);

        public bool IsAvailable(Summary summary) => true;

        public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;
    }
}
