#include "solvers/equations.hpp"

#include "framework/assembly/sampler.hpp"
#include "framework/support/team.hpp"

namespace thermovem {

Equations::Equations(const Setup& setup, int order)
    : setup_(setup), method_(order), discretisation_(setup.domain, setup.model, method_),
      assembler_(discretisation_, setup.extras) {
  values.resize(discretisation_.size());
}

bool Equations::is_at(const std::vector<double>& other) const {
  return !on_any(discretisation_.team(), values != other);
}

void Equations::set_time_derivative(double factor, std::vector<double> origin) {
  time_ = {factor, std::move(origin)};
}

void Equations::set_pseudo_time(double factor) {
  pseudo_time_.factor = factor;
  if (factor != 0) {
    update_memories();
    pseudo_time_.origin = values;
  }
}

void Equations::update_memories() {
  for (const Field& field : setup_.model.fields()) {
    if (field.transport && field.transport->memory >= 0) {
      const Sampler amount(discretisation_, {&field.transport->amount, 1}, Sampler::Ranges::refuse);
      discretisation_.space(field.transport->memory)
          .interpolate(
              [&](auto points) {
                return amount.at({values, {}, 0}, points);
              },
              values);
    }
  }
}

State Equations::state() {
  rates_.clear();
  for (const Rate* rate : {&time_, &pseudo_time_}) {
    if (rate->factor != 0) {
      rates_.resize(values.size());
      for (std::size_t i = 0; i < values.size(); ++i) {
        rates_[i] += rate->factor * (values[i] - rate->origin[i]);
      }
    }
  }
  for (int field = 0; memory_error * time_.factor != 0 && field < std::ssize(setup_.model.fields());
       ++field) {
    if (discretisation_.field(field).role == Field::Role::memory) {
      const DofMap& map = discretisation_.dofs(field);
      for (int dof = map.first(); dof < map.end(); ++dof) {
        rates_[dof] += memory_error * time_.factor * time_.origin[dof];
      }
    }
  }
  return {values, rates_, time_.factor + pseudo_time_.factor};
}

void Equations::impose(int field, std::span<double> target) {
  Space& space = discretisation_.space(field);
  space.update_boundary({values, {}, 0});
  space.impose(target);
}

} // namespace thermovem
