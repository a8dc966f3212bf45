// Every decoder but OSD: a list of paths, each run by the BP kernel, and the choice among their words.
#pragma once

#include <numeric>
#include <optional>

#include "ensemble/certificate.hpp"
#include "bp/lanes.hpp"
#include "ensemble/preprocessing.hpp"

namespace gaut {

struct Path {
    int graph;
    std::optional<SparseRows> preprocessing;  // absent: the identity
    std::optional<LinearMap> way_back;
};

class Ensemble : public Decoder {
public:
    // The first graph added is the code's own: it says what a code word is.
    Ensemble(const BpOptions& options, bool skip_paths) : options_(options), skip_paths_(skip_paths) {}

    void add_graph(const SparseRows& checks) { graphs_.emplace_back(checks); }

    void add_path(int graph, const SparseRows* preprocessing, const LinearMap* way_back) {
        paths_.push_back({graph, {}, {}});
        if (preprocessing) paths_.back().preprocessing = *preprocessing;
        if (way_back) paths_.back().way_back = *way_back;
        if (paths_.size() == 2) certificate_.emplace(graphs_[0]);
    }

    int length() const override { return graphs_[0].variables(); }

    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        Standings standings(frames.count);
        for (size_t i = 0; i < paths_.size() && !standings.open.empty(); ++i) {
            Feed feed(*this, i, frames, out, standings);
            run_bp(graphs_[paths_[i].graph], options_, feed, watch);
            if (i + 1 < paths_.size()) standings.drop_settled();
        }
    }

private:
    // What the paths so far have left of each frame, beside its best word in Decisions.
    struct Standings {
        std::vector<uint32_t> open;  // frames that a further path might improve
        std::vector<uint8_t> settled;

        explicit Standings(size_t count) : open(count), settled(count) {
            std::iota(open.begin(), open.end(), 0);
        }

        void drop_settled() {
            size_t kept = 0;
            for (const uint32_t frame : open) {
                open[kept] = frame;
                kept += !settled[frame];
            }
            open.resize(kept);
        }
    };

    // Hands the open frames to one path and weighs what comes back.
    class Feed {
    public:
        Feed(const Ensemble& ensemble, int number, const Frames& frames, const Decisions& out, Standings& standings)
            : code_(ensemble.graphs_[0]), certificate_(ensemble.certificate_),
              path_(ensemble.paths_[number]), number_(number), limbs_(limbs_for(frames.n)),
              try_proof_(ensemble.skip_paths_ && size_t(number) + 1 < ensemble.paths_.size()), frames_(frames),
              out_(out), standings_(standings), received_(frames.n), mapped_(limbs_) {
            if (path_.preprocessing) preprocessor_.emplace(*path_.preprocessing);
        }

        GAUT_INLINE bool next(size_t& frame, float* row, Limb* hard) {
            const std::vector<uint32_t>& open = standings_.open;
            if (taken_ == open.size()) return false;
            frame = open[taken_];
            if (preprocessor_) {
                if (taken_ % kFloats == 0)
                    staged_ = preprocessor_->apply(frames_, &open[taken_],
                                                   std::min<size_t>(kFloats, open.size() - taken_));
                staged_.read(taken_ % kFloats, row, hard);
            } else {
                frames_.read(frame, row, hard);
            }
            ++taken_;
            return true;
        }

        GAUT_INLINE float* posterior(size_t frame) const {
            return out_.posterior ? out_.posterior + frame * frames_.n : nullptr;
        }

        GAUT_INLINE void finish(size_t frame, const Limb* word, bool converged, int iterations) {
            ++out_.effort->paths;
            out_.effort->work += int64_t(iterations) * (&code_)[path_.graph].edges();
            if (path_.way_back) {
                path_.way_back->apply(word, mapped_.data());
                word = mapped_.data();
            }
            if (path_.graph != 0) converged = code_.satisfied_by(word);
            if (number_ > 0 && !beats_leader(frame, word, converged)) return;
            // Without an iteration or a preprocessing, the word is the hard decision itself.
            if (try_proof_ && converged)
                standings_.settled[frame] = (iterations == 0 && !path_.preprocessing) || is_unbeatable(frame, word);
            for (int w = 0; w < limbs_; ++w) out_.words[frame * limbs_ + w] = word[w];
            out_.converged[frame] = converged;
            out_.iterations[frame] = iterations;
            out_.path[frame] = number_;
        }

    private:
        // A code word beats any other word; then the lower cost wins, and then the earlier path.
        bool beats_leader(size_t frame, const Limb* word, bool converged) {
            if (converged != out_.converged[frame]) return converged;
            const Limb* leader = out_.words + frame * limbs_;
            if (hamming_distance(word, leader, limbs_) == 0) return false;
            received_.read(frames_, frame);
            return received_.cost(word) < received_.cost(leader);
        }

        bool is_unbeatable(size_t frame, const Limb* word) {
            received_.read(frames_, frame);
            return certificate_->holds(received_, word);
        }

        const Graph& code_;
        const std::optional<Certificate>& certificate_;
        const Path& path_;
        const int number_, limbs_;
        const bool try_proof_;
        const Frames frames_;
        const Decisions out_;
        Standings& standings_;
        std::optional<Preprocessor> preprocessor_;
        Frames staged_{};
        Frame received_;
        std::vector<Limb> mapped_;
        size_t taken_ = 0;
    };

    BpOptions options_;
    bool skip_paths_;
    std::vector<Graph> graphs_;
    std::vector<Path> paths_;
    std::optional<Certificate> certificate_;
};

}  // namespace gaut
