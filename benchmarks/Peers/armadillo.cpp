// Armadillo's side of the cycle benchmark: prints the seconds in a cycle, and the mean log-likelihood reached.
#include <armadillo>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>

template <typename Model>
void measure(const Model& start, const arma::mat& rows, int cycles) {
    Model model;
    auto run = [&](int count) {
        model = start;
        arma::wall_clock clock;
        clock.tic();
        model.learn(rows, start.n_gaus(), arma::eucl_dist, arma::keep_existing, 0, count, 0.0, false);
        return clock.toc();
    };
    run(1);
    double one = run(1), all = run(cycles);
    std::printf("%.15g %.15g\n", (all - one) / (cycles - 1), model.avg_log_p(rows));
}

int main(int count, char** arguments) {
    if (count < 7) {
        std::printf("Armadillo %d.%d\n", ARMA_VERSION_MAJOR, ARMA_VERSION_MINOR);
        return 0;
    }

    const arma::uword features = std::stoul(arguments[3]), components = std::stoul(arguments[4]);
    arma::mat rows(features, std::filesystem::file_size(arguments[2]) / sizeof(double) / features);
    std::ifstream(arguments[2], std::ios::binary).read(reinterpret_cast<char*>(rows.memptr()), rows.n_elem * sizeof(double));

    // A new model has equal weights and identity covariances.
    auto run = [&](auto start) {
        start.set_means(rows.head_cols(components));
        measure(start, rows, std::stoi(arguments[6]));
    };
    if (std::string(arguments[5]) == "Full")
        run(arma::gmm_full(features, components));
    else
        run(arma::gmm_diag(features, components));
}
