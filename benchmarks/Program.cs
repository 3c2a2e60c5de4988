using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using MLNet.Mixtures.Benchmarks;

const string Usage = """
    Usage: dotnet run --project benchmarks -c Release -- <command>

      speed [workload...]    Cycles, whole fits and scoring beside the peers (about 10 minutes)
      cycles [workload...]   Only the cycles
      fits [workload...]     Only the whole fits
      patches                Hundreds of components on patches of pictures, beside scikit-learn (about 10 minutes)
      solvers                EM, SAGE and CEMM in wall time to convergence
      table                  Mixture on numbers and text, beside GaussianMixture on as many numbers
      limits                 Threads, memory, scaling, missing values, spilling and start-up
      cluster                The overhead and bytes of a cycle on Orleans, over loopback
      micro [options...]     BenchmarkDotNet on kernels and scoring
      wide                   Pictures, embeddings and 100 correlated features, beside k-means (about 8 minutes)
      coverage               How often the bootstrap's intervals hold the truth (about 5 minutes)
      clustering <folder>    Quality on labelled .csv or .csv.gz files, whose last column is the label
      indices <folder> [noise label]   Only the adjusted Rand index, also with categories, missing values and unscored rows
      anomalies <folder>     The same for anomalies, where label 1 is an anomaly

    Workloads: tall, medium, wide, diagonal; neighbours; or rows,features,components,Full|Diagonal[,separation].
    Peers that are not installed are left out.
    """;

using var peers = new Peers();
switch (args)
{
    case [("speed" or "cycles" or "fits") and var command, .. var names]:
        Workload[] workloads = Workload.Named(names);
        Console.WriteLine($"{Machine.Description}\n{peers}");
        if (command != "fits")
            CycleBenchmark.Run(workloads, peers);
        if (command != "cycles")
            FitBenchmark.Run(workloads, peers);
        break;
    case ["patches"]:
        Console.WriteLine($"{Machine.Description}\n{peers}");
        ComponentBenchmark.Patches(peers);
        break;
    case ["solvers"]:
        Console.WriteLine(Machine.Description);
        ComponentBenchmark.Solvers(peers);
        break;
    case ["table"]:
        TableBenchmark.Run();
        break;
    case ["wide"]:
        WideBenchmark.Run(peers);
        break;
    case ["coverage"]:
        Console.WriteLine(Machine.Description);
        CoverageBenchmark.Run();
        break;
    case ["limits"]:
        LimitBenchmark.Run();
        break;
    case ["cluster"]:
        await ClusterBenchmark.RunAsync();
        break;
    case ["child", .. var task]:
        ChildTasks.Run(task);
        break;
    case ["micro", .. var options]:
        // In process, so that BenchmarkDotNet need not build the solution again.
        BenchmarkSwitcher
            .FromTypes([typeof(KernelBenchmarks), typeof(PredictionBenchmarks)])
            .Run(
                options.Length > 0 ? options : ["--filter", "*"],
                DefaultConfig.Instance.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance))
            );
        break;
    case ["clustering", var folder] when Directory.Exists(folder):
        ClusteringBenchmark.Run(LabelledSet.In(folder), peers);
        break;
    case ["indices", var folder, .. var noise] when Directory.Exists(folder):
        IndexBenchmark.Run(LabelledSet.In(folder), noise.FirstOrDefault(), peers);
        break;
    case ["anomalies", var folder] when Directory.Exists(folder):
        AnomalyBenchmark.Run(LabelledSet.In(folder), peers);
        break;
    default:
        Console.Error.WriteLine(Usage);
        return 2;
}

return 0;
