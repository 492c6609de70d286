using k8s;
using k8s.Models;

namespace DistBootstrap.Cli.Tests;

public class DeployTests : ClusterRun
{
    // The client library's models are generated from Kubernetes' OpenAPI schemas. Strict loading refuses any field that they lack.
    [NeedsFact("kubectl")]
    public void Manifests_Build_ValidateStrictly_AndReferToEachOther()
    {
        string yaml = Build();
        List<object> built = KubernetesYaml.LoadAllFromString(yaml, strict: true);
        V1PodTemplateSpec[] pods = [.. built.OfType<V1Job>().Select(job => job.Spec.Template)];
        string[] names = [.. built.Cast<IMetadata<V1ObjectMeta>>().Select(resource => resource.Name())];

        Assert.Equal(
            ["ConfigMap", "Job", "Job", "NetworkPolicy", "PersistentVolumeClaim", "Secret", "Service"],
            built.Cast<IKubernetesObject>().Select(resource => resource.Kind).Order()
        );
        Assert.ThrowsAny<Exception>(() => KubernetesYaml.LoadAllFromString(yaml.Replace("backoffLimit", "backofLimit"), strict: true));
        Assert.All(pods.SelectMany(pod => pod.Spec.Volumes).Where(volume => volume.EmptyDir is null), volume =>
            Assert.Contains(volume.ConfigMap?.Name ?? volume.Secret?.SecretName ?? volume.PersistentVolumeClaim.ClaimName, names)
        );
        Assert.Single(pods, pod => !built.OfType<V1Service>().Single().Spec.Selector.Except(pod.Metadata.Labels).Any());
        Assert.DoesNotContain("ca.key", built.OfType<V1Secret>().Single().Data.Keys);
    }

    // Each pod gets a loopback address of its own, and each volume a folder with what the manifests put in it.
    [NeedsFact("kubectl")]
    [Trait("Category", "Long")]
    public void TheContainersOwnArguments_RunToCompletion_AsLocalProcesses()
    {
        List<object> built = KubernetesYaml.LoadAllFromString(Build());
        List<(string Role, ChildProcess Process)> pods = [];
        foreach (
            V1Job job in built
                .OfType<V1Job>()
                .OrderBy(job => job.Name())
                .SelectMany(job => Enumerable.Repeat(job, job.Spec.Parallelism ?? 1))
        )
        {
            V1Container container = job.Spec.Template.Spec.Containers.Single();
            IEnumerable<string> arguments =
            [
                .. container.Args.Select(argument =>
                    argument
                        .Replace("$(POD_IP)", $"127.0.0.{pods.Count + 1}")
                        .Replace(built.OfType<V1Service>().Single().Name(), "127.0.0.1")
                        .Replace(":7400", $":{Port}")
                ),
            ];
            foreach (V1VolumeMount mount in container.VolumeMounts.Where(mount => mount.Name != "scratch"))
            {
                string volume = Fill(job.Spec.Template.Spec.Volumes.Single(volume => volume.Name == mount.Name), built);
                arguments = arguments.Select(argument =>
                    System.Text.RegularExpressions.Regex.Replace(argument, $"(?<=^|=){mount.MountPath}", volume)
                );
            }

            pods.Add((container.Name, Start([.. arguments])));
        }

        Outcome[] outcomes = [.. pods.Select(pod => pod.Process.Wait())];
        Assert.All(outcomes, outcome => Assert.True(outcome.ExitCode == 0, outcome.Errors));
        Assert.Equal(Tool.Succeed("simulate", "deploy/kubernetes/study.toml").Output, outcomes[0].Output);
    }

    private string Build()
    {
        Directory.CreateDirectory(Folder.File("base"));
        Array.ForEach(Directory.GetFiles(Repository.File("deploy/kubernetes")), file =>
            File.Copy(file, Folder.File($"base/{Path.GetFileName(file)}"))
        );
        Tls("base/tls");
        Outcome built = ChildProcess.Run("kubectl", "kustomize", Folder.File("base"));
        Assert.True(built.ExitCode == 0, built.Errors);
        return built.Output;
    }

    private string Fill(V1Volume volume, List<object> built)
    {
        string folder = Directory.CreateDirectory(Folder.File($"{volume.Name}-{Guid.NewGuid():N}")).FullName;
        IEnumerable<(string Name, byte[] Bytes)> files =
            volume.ConfigMap is not null
                ? built.OfType<V1ConfigMap>().Single().Data.Select(file => (file.Key, System.Text.Encoding.UTF8.GetBytes(file.Value)))
            : volume.Secret is not null ? built.OfType<V1Secret>().Single().Data.Select(file => (file.Key, file.Value))
            : [];
        files.ToList().ForEach(file => File.WriteAllBytes(Path.Combine(folder, file.Name), file.Bytes));
        return folder;
    }
}
