#pragma once

#include <vms/linear_algebra/node_map.h>
#include <vms/linear_algebra/norm.h>

#include <BelosMultiVec.hpp>

#include <memory>

namespace vms
{
  /// Our vectors as Belos wants them. Belos asks for a whole zeroed Krylov basis in every solve,
  /// which with Epetra's vectors costs more than the few iterations do. Here a column gets memory
  /// when it is first written, and the inner product is the weighted one.
  class BelosVectors : public Belos::MultiVec<double>
  {
    using Base = Belos::MultiVec<double>;
    using Dense = Teuchos::SerialDenseMatrix<int, double>;

  public:
    struct Context
    {
      const NodeMap &nodes;
      const Norm &norm;
      std::vector<Vector> &spare;
    };

    struct Column
    {
      explicit Column(const Context &context)
        : context(context)
      {
      }
      Column(const Column &) = delete;
      ~Column()
      {
        if (has_storage)
          context.spare.push_back(std::move(values));
      }

      /// Storage with any content, which the caller will overwrite.
      Vector &write()
      {
        if (!has_storage && context.spare.empty())
          values = context.nodes.zero_vector();
        else if (!has_storage)
        {
          values = std::move(context.spare.back());
          context.spare.pop_back();
        }
        has_storage = true;
        is_zero = false;
        return values;
      }

      Vector &read()
      {
        if (is_zero)
          combine(write().data(), 0, {}, {}, context.nodes.n_owned_unknowns());
        return values;
      }

      /// this = beta this + sum of factors[k] terms[k].
      void assign(double beta, const std::vector<double> &factors,
                  const std::vector<Column *> &terms)
      {
        std::vector<double> kept;
        std::vector<const double *> data;
        beta = is_zero ? 0 : beta;
        for (std::size_t k = 0; k < terms.size(); ++k)
          if (terms[k] == this && !is_zero)
            beta += factors[k];
          else if (!terms[k]->is_zero && factors[k] != 0)
          {
            kept.push_back(factors[k]);
            data.push_back(terms[k]->values.data());
          }
        if (data.empty() && beta == 0)
          is_zero = true;
        else if (!data.empty() || beta != 1)
          combine(write().data(), beta, kept, data, context.nodes.n_owned_unknowns());
      }

      const Context &context;
      Vector values;
      bool has_storage = false, is_zero = true;
    };

    BelosVectors(const Context &context, int n)
      : context(context)
    {
      while (n-- > 0)
        columns.push_back(std::make_shared<Column>(context));
    }

    static Column &column(const Base &vectors, const int k = 0)
    {
      return *static_cast<const BelosVectors &>(vectors).columns[k];
    }

    BelosVectors *Clone(const int n) const override { return new BelosVectors(context, n); }
    Base *CloneViewNonConst(const std::vector<int> &index) override { return view(index); }
    const Base *CloneView(const std::vector<int> &index) const override { return view(index); }
    Base *CloneCopy(const std::vector<int> &index) const override
    {
      return std::unique_ptr<Base>(view(index))->CloneCopy();
    }
    Base *CloneCopy() const override
    {
      auto *copy = Clone(GetNumberVecs());
      copy->MvAddMv(1, *this, 0, *this);
      return copy;
    }

    ptrdiff_t GetGlobalLength() const override
    {
      return ptrdiff_t(context.nodes.halo.n_global) * context.nodes.n_components;
    }
    int GetNumberVecs() const override { return static_cast<int>(columns.size()); }

    void MvTimesMatAddMv(const double alpha, const Base &A, const Dense &B,
                         const double beta) override
    {
      for (int j = 0; j < GetNumberVecs(); ++j)
      {
        std::vector<double> factors;
        std::vector<Column *> terms;
        for (int k = 0; k < A.GetNumberVecs(); ++k)
        {
          factors.push_back(alpha * B(k, j));
          terms.push_back(&column(A, k));
        }
        columns[j]->assign(beta, factors, terms);
      }
    }

    void MvAddMv(const double alpha, const Base &A, const double beta, const Base &B) override
    {
      for (int j = 0; j < GetNumberVecs(); ++j)
        columns[j]->assign(0, {alpha, beta}, {&column(A, j), &column(B, j)});
    }

    void MvScale(const double alpha) override { MvScale(std::vector(columns.size(), alpha)); }
    void MvScale(const std::vector<double> &alpha) override
    {
      for (int j = 0; j < GetNumberVecs(); ++j)
        columns[j]->assign(alpha[j], {}, {});
    }

    void MvTransMv(const double alpha, const Base &A, Dense &B) const override
    {
      std::vector<const double *> data(A.GetNumberVecs());
      for (int k = 0; k < A.GetNumberVecs(); ++k)
        data[k] = column(A, k).read().data();
      for (int j = 0; j < GetNumberVecs(); ++j)
      {
        const auto dots = context.norm.dots(columns[j]->read().data(), data);
        for (int k = 0; k < A.GetNumberVecs(); ++k)
          B(k, j) = alpha * dots[k];
      }
    }

    void MvDot(const Base &A, std::vector<double> &dots) const override
    {
      for (int j = 0; j < GetNumberVecs(); ++j)
        dots[j] = context.norm.dots(columns[j]->read().data(), {column(A, j).read().data()})[0];
    }

    void MvNorm(std::vector<double> &norms, Belos::NormType /*type*/) const override
    {
      for (int j = 0; j < GetNumberVecs(); ++j)
        norms[j] = context.norm(columns[j]->read());
    }

    void SetBlock(const Base &A, const std::vector<int> &index) override
    {
      for (int k = 0; k < int(index.size()); ++k)
        columns[index[k]]->assign(0, {1}, {&column(A, k)});
    }

    void MvInit(const double alpha) override
    {
      for (const auto &each : columns)
        if (!(each->is_zero = alpha == 0))
          std::fill_n(each->write().begin(), context.nodes.n_owned_unknowns(), alpha);
    }

    /// Belos asks for this only to fill a basis after the solution is found, so any vector serves.
    void MvRandom() override
    {
      for (const auto &each : columns)
        for (double &value : each->write())
          value = Teuchos::ScalarTraits<double>::random();
    }

    void MvPrint(std::ostream &out) const override { out << columns.size() << " vectors\n"; }

  private:
    BelosVectors *view(const std::vector<int> &index) const
    {
      auto *result = Clone(0);
      for (const int k : index)
        result->columns.push_back(columns[k]);
      return result;
    }

    const Context &context;
    std::vector<std::shared_ptr<Column>> columns;
  };
} // namespace vms
